# Four linear systems x' = G x + w on one link. Each cost is the monitor's mean squared error.
#   deploy/freshet simulate deploy/examples/lti.yaml --slots 100000 --policy whittle,round-robin
policy: whittle
sources:
  - id: cart        # position and speed: the error grows as the cube of the age
    p: 0.9
    cost: {lti: {G: [[1, 1], [0, 1]], noise: [[0.025, 0.05], [0.05, 0.1]]}}
  - id: reactor     # unstable: the error grows by a tenth each slot
    p: 0.85
    cost: {lti: {G: [[1.05]], noise: [[0.5]]}}
  - id: level       # a random walk: the error is proportional to the age
    p: 0.8
    cost: {lti: {G: [[1]], noise: [[1]]}}
  - id: mast        # a damped sway: the error levels off
    p: 0.95
    cost: {lti: {G: [[0.9, 0.3], [-0.3, 0.9]], noise: [[0.6, 0], [0, 0.6]]}}
