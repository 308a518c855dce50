<model unit='inch'><resources><object id='1' type='model'><mesh><vertices>
<vertex x='0' y='0' z='0'/><vertex x='4' y='0' z='0'/><vertex x='0' y='2' z='1.5'/></vertices>
<triangles><triangle v1='0' v2='1' v3='2'/></triangles></mesh></object>
<object id='2'><components><component objectid='1' transform='0 1 0 -1 0 0 0 0 1 0 0 1'/></components></object>
</resources><build><item objectid='2'/></build></model>
