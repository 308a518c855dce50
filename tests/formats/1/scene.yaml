# As written for format 1, with the roughness section as `fit` printed it. Never edit this folder.
format: 1
cell: 0.25
region: [-3, -3, 3, 3]
part: {shape: plane, size: [8, 8]}
stock: {min: [-4, -4, -3], max: [4, 4, 0.5]}
material: steel-p20
roughness:
  c: 209.286
  k: -0.766852
  speed_m_min: [251.2, 678.24]
  feed_mm_min: [10, 20]
  depth_mm: [0.25, 0.3]
rubbing_speed_m_min: 5
machine: {acceleration: 500, rapid: 10000, max_rpm: 24000}
tools:
  flat: {shape: flat, diameter: 6, flutes: 3, number: 1}
  ball: {shape: ball, diameter: 6, flutes: 2, runout_um: 0}
operations:
  - {name: rough, tool: flat, strategy: zigzag, angle: 90, stepover: 2, allowance: 0.2}
  - {name: finish, tool: ball, strategy: one-way, stepover: 0.8, rpm: 12000, feed: 1800}
limits: {scallop_um: 30, gouge_um: 5}
