# yaml-language-server: $schema=../docs/scene.schema.json
# A convex part. Passes that are even in XY spread out on its flanks, so the scallop is worst where
# the dome is steepest across them. At the crown the ball cuts with its tip, which has no speed.
#
#   cuspmap run scenes/dome.yaml
#   cuspmap stepover scenes/dome.yaml --scallop-um 10
#   cuspmap compare scenes/dome.yaml --vary operations.finish.stepover=0.2,0.3,0.4,0.6
#   cuspmap compare scenes/dome.yaml --vary operations.finish.strategy=zigzag,spiral,constant-scallop --scallop-um 10
format: 1

part: {shape: convex-sphere, radius: 40, size: [40, 40]}   # its crown is at the origin

tools:
  flat: {shape: flat, diameter: 10, flutes: 3}
  ball: {shape: ball, diameter: 6, flutes: 2}

operations:
  # The allowance is left along the part's normal, and does not count as scallop.
  - {name: rough, tool: flat, strategy: zigzag, angle: 90, stepover: 2, allowance: 0.3, rpm: 6000, feed: 1500}
  - {name: finish, tool: ball, strategy: zigzag, stepover: 0.4, rpm: 12000, feed: 1800}

# With these, the time includes slowing for every turn.
machine: {acceleration: 500, rapid: 10000}
