# yaml-language-server: $schema=../docs/scene.schema.json
# A CNC program checked against its part. Each tool change becomes an operation of the report,
# and every result names the line that cut it.
#
#   cuspmap run scenes/trough.yaml
#   cuspmap probe scenes/trough.yaml --at 5,0.2
#   cuspmap run scenes/trough.nc        no scene: the tools and the stock come from its comments
format: 1

part: {shape: concave-cylinder, radius: 30, size: [30, 12]}   # without it there is no deviation or gouge

# T words find these by number. They outrank the program's comments.
tools:
  flat: {shape: flat, diameter: 6, flutes: 3, number: 1}
  ball: {shape: ball, diameter: 6, flutes: 2, number: 2}

operations:
  - {name: cam, program: trough.nc}

limits: {scallop_um: 12, gouge_um: 2}
