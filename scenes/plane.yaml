# yaml-language-server: $schema=../docs/scene.schema.json
# Start here. A flat cutter roughs a 30° slope into steps, and a ball finishes it.
#
#   cuspmap run scenes/plane.yaml
#
# The scallop is the same everywhere: r - sqrt(r² - (S / 2 cos 30°)²) = 8.9 µm for r = 3 and S = 0.4.
# The depth map shows what the steps do to the finishing cut: it swings from 0.2 to 1.2 mm.
# Add --set operations.finish.angle=0 to finish across the steps. The scallop falls to 6.7 µm,
# but the ball then meets that swing on every pass.
format: 1

part: {shape: plane, slope: 30, size: [30, 20]}   # exact, and rising with x
region: [-10, -8, 10, 8]                          # measure here, away from the stock's edges

tools:
  flat: {shape: flat, diameter: 10, flutes: 3}
  ball: {shape: ball, diameter: 6, flutes: 2}

# Each operation cuts what the last one left. An angle of 90 lays the passes along Y, so they run level.
operations:
  - {name: steps, tool: flat, strategy: zigzag, angle: 90, stepover: 2, allowance: 0.2, rpm: 6000, feed: 1500}
  - {name: finish, tool: ball, strategy: zigzag, angle: 90, stepover: 0.4, rpm: 12000, feed: 1800}

# Exceed one of these, and the exit status is 1. Try --stepover 0.5.
limits: {scallop_um: 10, gouge_um: 5}
