# yaml-language-server: $schema=../docs/scene.schema.json
# A slope that is roughed in steps, and finished along them, across them and at 45°. The part is the same
# each time; the force on the cutter, and the error that it leaves, are not. See docs/steps.md.
#
#   cuspmap run scenes/steps.yaml
#   cuspmap compare scenes/steps.yaml --vary operations.finish.angle=90,0,45
format: 1

part: {shape: plane, slope: 30, size: [24, 24]}   # it rises along X, so the steps run along Y
region: [-6, -6, 6, 6]                            # away from the turns
material: steel-p20

tools:
  flat: {shape: flat, diameter: 10, flutes: 3, flute_length: 22, stickout: 35}
  ball: {shape: ball, diameter: 6, flutes: 2, flute_length: 12, stickout: 30}

operations:
  - {name: steps, tool: flat, strategy: zigzag, angle: 90, stepover: 3, allowance: 0.2, rpm: 3500, feed: 400}
  - {name: finish, tool: ball, strategy: one-way, angle: 0, stepover: 0.4, rpm: 10000, feed: 1000}
