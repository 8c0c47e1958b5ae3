# The sensors of an orchard on one radio channel, for the link trace orchard.csv.
# Both files are synthetic: each link was drawn from a two-state Markov chain.
#   deploy/freshet replay deploy/examples/orchard.csv --fleet deploy/examples/orchard.yaml
budget: 1
sources:
  - {id: frost-1, cost: 0.05*x^2}           # a late frost warning grows costly fast
  - {id: frost-2, cost: 0.05*x^2}
  - {id: pump, cost: 6*x}
  - {id: valve-east, cost: 3*x}
  - {id: valve-west, cost: 3*x}             # fades four times
  - {id: tank, cost: x + 100*step(60)}
  - {id: weather, cost: 2*x}
  - {id: gate, cost: x}                     # out for 600 slots
  - {id: soil-1, cost: 0.5*x}
  - {id: soil-2, cost: 0.5*x}
  - {id: soil-3, cost: 0.5*x}               # weak
  - {id: soil-4, cost: 0.5*x}               # weak
  - {id: hive, cost: 10*log(x)}             # dies in slot 3800
  - {id: trap, cost: 10*log(x)}             # never answers
