# yaml-language-server: $schema=../docs/scene.schema.json
# A mould cavity from an STL file, roughed in levels with a bull-nose and finished with a ball.
#
#   cuspmap run scenes/mould.yaml
#
# Three things to look for. The scallop grows where passes run level along a wall or the boss's flank.
# The speed falls to nothing where the floor is level. And at the -X end the floor's fillet is tighter
# than the ball, which leaves rest material: that is reported apart from what the ball could still take.
format: 1

part: {file: mould.stl}   # found beside this file; add units: inch or up: y if yours needs them
stock: {min: [-40, -25, -20], max: [40, 25, 0.3]}

tools:
  rough: {shape: bull, diameter: 10, corner_radius: 3, flutes: 3}
  ball: {shape: ball, diameter: 6, flutes: 2}

operations:
  - {name: rough, tool: rough, strategy: rough, stepdown: 1.5, stepover: 4, allowance: 0.2, rpm: 8000, feed: 2000}
  - {name: finish, tool: ball, strategy: zigzag, angle: 45, stepover: 0.4, rpm: 12000, feed: 1800}

limits: {gouge_um: 5}
