# The keys of --config and --configfile. A preset file sets the defaults.
type: object
additionalProperties: false
properties:
  preset:
    description: The file in this folder that gives the other keys' defaults.
    enum: [paper, quick, smoke]
  samples:
    description: Training vectors for each point, and as many test vectors.
    type: integer
    minimum: 2
  seed:
    description: The seed from which all data, training and channel seeds derive.
    type: integer
    minimum: 0
  reduced:
    description: Use each sweep's shorter list of x values, and mark the figures.
    type: boolean
  output:
    description: The folder for figures and CSVs.
    type: string
  store:
    description: The folder for finished points.
    type: string
  sweeps:
    description: New sweeps, and changes to built-in ones, by name.
    type: object
    propertyNames: {pattern: "^[A-Za-z][A-Za-z0-9_-]*$"}
    additionalProperties: {type: object}
