# yaml-language-server: $schema=../docs/scene.schema.json
# How far should the cutter lean? Compare:
#
#   cuspmap compare scenes/lead-angles.yaml --vary operations.finish.lead=4,8,16
#
# Leaning ahead, a flat cutter cuts with its rim, which acts as a ball of radius r / sin(lead): the less it
# leans, the lower the scallop. But too little lead would drag its heel through the wave's hollows, so there it
# is lifted and leaves material. Try a ball too, with --set tools.cutter.shape=ball: lead does not change its scallop,
# but its contact moves off the dead tip, which the speed map shows.
format: 1

cell: 0.1
part: {shape: wave, amplitude: 1, wavelength: [60, 40], size: [30, 40]}
stock: {allowance: 0.3}
tools:
  cutter: {shape: flat, diameter: 8}
operations:
  - {name: finish, tool: cutter, strategy: one-way, angle: 90, stepover: 1.5, lead: 8, rpm: 12000, feed: 1800}
