# 1,000 made-up sources of every cost family, far too many to solve exactly. For the gap to the bound:
#   deploy/freshet simulate deploy/paper/thousand.yaml --slots 200000 --runs 3 --policy whittle --summary
budget: 100
policy: whittle
sources:
  - {id: linear, count: 150, cost: x, p: 0.9}
  - {id: urgent, count: 50, cost: 13x, p: 0.7}
  - {id: square, count: 100, cost: x^2, p: 0.5}
  - {id: cube, count: 50, cost: x^3/20, p: 0.85}
  - {id: root, count: 100, cost: 6x^0.5, p: 0.6}
  - {id: log, count: 100, cost: 10 log(x), p: 0.75}
  - {id: growth, count: 100, cost: exp(0.2x), p: 0.8}
  - {id: deadline, count: 100, cost: x + 50 step(20), p: 0.65}
  - {id: table, count: 100, cost: {table: [0, 0, 1, 5, 5, 40]}, p: 0.95}
  - {id: vehicle, count: 50, cost: {lti: {G: [[1, 1], [0, 1]], noise: [[0.25, 0.5], [0.5, 1]]}}, p: 0.9}
  - {id: walk, count: 50, cost: {lti: {G: [[0.98]], noise: [[4]]}}, p: 1}
  - {id: door, count: 50, cost: {markov: {q: 0.001, error: kl}}, p: 0.8}
