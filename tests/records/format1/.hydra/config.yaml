instance: small.dat
tlim: 60
clock: wall
iterations: 3
gap: 0
seed: 1
start: plan.csv
algo:
  destruction:
    min: 0
    max: 1
  tenure:
    min: 1
    max: null
  without: []
  name: hybrid
model:
  name: standard
  file: fee.py
  function: null
  options:
    fee: 10
output:
  xlsx: true
  html: false
solver:
  name: glpk
formulation:
  name: paper
