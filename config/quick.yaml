# Every figure in a few minutes, into build/quick/.
samples: 40000
reduced: true
