# yaml-language-server: $schema=../docs/scene.schema.json
# A bull-nose on a shallow crown. Climbing a slope w, it acts as a ball of radius c + (r - c) / sin w,
# which is far larger than the cutter. So passes up the slope can lie wide apart, and since the corner
# does the cutting, the speed stays high.
#
#   cuspmap run scenes/bull-nose.yaml
#   cuspmap compare scenes/bull-nose.yaml --vary operations.finish.angle=0,90 --vary operations.finish.tool=bull,ball
#   cuspmap stepover --tool bull:10:2 --slope 15 --scallop-um 10
format: 1

part: {shape: convex-cylinder, radius: 80, size: [50, 24]}   # curved in X, straight in Y
stock: {allowance: 0.3}                                      # as semi-finishing left it

tools:
  bull: {shape: bull, diameter: 10, corner_radius: 2, flutes: 4}
  ball: {shape: ball, diameter: 10, flutes: 4}               # for the comparison

operations:
  - {name: finish, tool: bull, strategy: zigzag, angle: 0, stepover: 1, rpm: 8000, feed: 2000}
