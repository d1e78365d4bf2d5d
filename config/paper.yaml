# The paper's settings, into figures/.
samples: 1000000
reduced: false
