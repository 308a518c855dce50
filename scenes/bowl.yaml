# yaml-language-server: $schema=../docs/scene.schema.json
# A concave part. A hollow hugs the ball, so its scallop is lower than a dome's. But the flat cutter
# bridges the bottom and leaves more than its allowance there: see the finishing cut's depth map.
#
#   cuspmap run scenes/bowl.yaml
#   cuspmap probe scenes/bowl.yaml --at 0,0 --at 12,0
format: 1

part: {shape: concave-sphere, radius: 40, size: [40, 40]}   # its bottom is at the origin

tools:
  flat: {shape: flat, diameter: 10, flutes: 3}
  ball: {shape: ball, diameter: 6, flutes: 2}

operations:
  - {name: rough, tool: flat, strategy: zigzag, angle: 90, stepover: 2, allowance: 0.3, rpm: 6000, feed: 1500}
  # One-way passes all cut in the same sense, and pay for it with a retract each.
  - {name: finish, tool: ball, strategy: one-way, stepover: 0.4, rpm: 12000, feed: 1800}

limits: {scallop_um: 12, depth_mm: 2}
