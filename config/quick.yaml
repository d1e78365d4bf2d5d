# Every figure in a few minutes, into build/quick/.
samples: 100000
reduced: true
