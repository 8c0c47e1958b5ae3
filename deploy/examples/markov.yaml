# Four things that are either on or off, and flip with chance q in each slot. Each cost is the
# distance from the monitor's belief to the truth: Kullback-Leibler (kl) or total variation (tv).
#   deploy/freshet simulate deploy/examples/markov.yaml --slots 100000 --policy whittle,round-robin
policy: whittle
sources:
  - {id: gate, p: 0.9, cost: {markov: {q: 0.05, error: kl}}}
  - {id: pump, p: 0.8, cost: {markov: {q: 0.01, error: kl}}}
  - {id: bay, p: 0.95, cost: {markov: {q: 0.08, error: tv}}}
  - {id: valve, p: 0.85, cost: {markov: {q: 0.02, error: tv}}}
