# A made-up warehouse on one narrow radio link, which carries one update a slot.
budget: 1
sources:
  # Forklifts move, so the error in their position grows with the cube of the age.
  - id: forklift
    count: 2
    p: 0.85
    cost:
      lti: {G: [[1, 1], [0, 1]], noise: [[0.0025, 0.005], [0.005, 0.01]]}
  - {id: picking-arm, cost: 0.3*x, p: 0.95}
  - {id: conveyor, cost: x^2/80, p: 0.9}
  # Deep in the cold store the link is poor, and a reading must never be 40 slots old.
  - {id: freezer, cost: x/40 + 5*step(40), p: 0.45}
  # Doors are open or shut: what matters is how unsure we are.
  - {id: dock-door, count: 2, cost: {markov: {q: 0.01, error: kl}}, p: 0.8}
  - {id: battery-bay, cost: 0.2*log(x), p: 0.9}
  - {id: shelf-scale, count: 3, cost: x/200, p: 0.7}
