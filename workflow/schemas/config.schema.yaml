# Written by `make schema` from the classes in src/mct1evo/study/schema.py. Do not edit.
$schema: https://json-schema.org/draft/2020-12/schema
description: config/config.yaml with its overlays. Its comments explain each key.
additionalProperties: false
properties:
  format:
    description: By default 1
    maximum: 1
    minimum: 1
    pattern: ^\d+$
    type: [integer, string]
  seed:
    description: By default 1
    maximum: 9223372036854775807
    minimum: 0
    pattern: ^\d+$
    type: [integer, string]
  marker:
    anyOf:
    - maxLength: 40
      minLength: 1
      type: [string, number]
    - {type: 'null'}
  data: {$ref: '#/$defs/Data'}
  noise: {$ref: '#/$defs/Noise'}
  experiments:
    anyOf:
    - additionalProperties:
        anyOf:
        - {$ref: '#/$defs/Experiment'}
        - {type: 'null'}
      type: object
    - {type: 'null'}
  assumed_initial: {$ref: '#/$defs/AssumedInitial'}
  scale_bounds: {description: By default false, type: boolean}
  bounds_written_for: {$ref: '#/$defs/DayZero'}
  bounds:
    anyOf:
    - additionalProperties:
        anyOf:
        - maxItems: 2
          minItems: 2
          prefixItems:
          - minimum: 0
            pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
            type: [number, string]
          - minimum: 0
            pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
            type: [number, string]
          type: array
        - {type: 'null'}
      type: object
    - {type: 'null'}
  parameters:
    anyOf:
    - additionalProperties:
        anyOf:
        - {$ref: '#/$defs/OwnParameter'}
        - {type: 'null'}
      type: object
    - {type: 'null'}
  variants:
    anyOf:
    - additionalProperties:
        anyOf:
        - {$ref: '#/$defs/Variant'}
        - {type: 'null'}
      type: object
    - {type: 'null'}
  calibrations:
    anyOf:
    - additionalProperties:
        anyOf:
        - {$ref: '#/$defs/Calibration'}
        - {type: 'null'}
      type: object
    - {type: 'null'}
  models:
    description: By default ["full", "spc_only", "fec_only"]
    items:
      type: [string, number]
    minItems: 1
    type: array
  fitting: {$ref: '#/$defs/Fitting'}
  grid: {$ref: '#/$defs/Grid'}
  simulation: {$ref: '#/$defs/Simulation'}
  plots: {$ref: '#/$defs/Plots'}
  populations: {$ref: '#/$defs/populations'}
  verdict: {$ref: '#/$defs/verdict'}
  posterior: {$ref: '#/$defs/posterior'}
  robustness: {$ref: '#/$defs/robustness'}
  outlook: {$ref: '#/$defs/outlook'}
  diagnostics: {$ref: '#/$defs/diagnostics'}
  model_comparison: {$ref: '#/$defs/model_comparison'}
  profiles: {$ref: '#/$defs/profiles'}
  bootstrap: {$ref: '#/$defs/bootstrap'}
  sensitivity: {$ref: '#/$defs/sensitivity'}
  long_term: {$ref: '#/$defs/long_term'}
  scenarios: {$ref: '#/$defs/scenarios'}
  designs: {$ref: '#/$defs/designs'}
  next_measurement: {$ref: '#/$defs/next_measurement'}
  optimiser_comparison: {$ref: '#/$defs/optimiser_comparison'}
  coverage: {$ref: '#/$defs/coverage'}
  trust: {$ref: '#/$defs/trust'}
required: [experiments, calibrations]
type: object
$defs:
  AssumedInitial:
    additionalProperties: false
    properties:
      cells:
        description: By default 1500000.0
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      glucose:
        description: By default 5.5
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      lactate:
        description: By default 1.5
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      mct1:
        description: By default 15000
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      mct1_variance:
        description: By default 8000000.0
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  AssumedNoise:
    additionalProperties: false
    properties:
      tau:
        description: By default 0.2
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      sigma:
        description: By default 0.1
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  Calibration:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      variant:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      experiments:
        items:
          type: [string, number]
        minItems: 1
        type: array
      free:
        items:
          type: [string, number]
        type: array
      fixed:
        anyOf:
        - additionalProperties:
            anyOf:
            - pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          type: object
        - {type: 'null'}
      bounds:
        anyOf:
        - additionalProperties:
            anyOf:
            - maxItems: 2
              minItems: 2
              prefixItems:
              - minimum: 0
                pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
                type: [number, string]
              - minimum: 0
                pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
                type: [number, string]
              type: array
            - {type: 'null'}
          type: object
        - {type: 'null'}
      solver:
        anyOf:
        - enum: [exact, grid]
          type: string
        - {type: 'null'}
      optimiser:
        anyOf:
        - enum: [least_squares, bayesian]
          type: string
        - {type: 'null'}
      starts:
        anyOf:
        - maximum: 10000
          minimum: 1
          pattern: ^\d+$
          type: [integer, string]
        - {type: 'null'}
      hops:
        anyOf:
        - maximum: 10000
          minimum: 0
          pattern: ^\d+$
          type: [integer, string]
        - {type: 'null'}
      evaluations:
        anyOf:
        - maximum: 5000
          minimum: 2
          pattern: ^\d+$
          type: [integer, string]
        - {type: 'null'}
      shrinks:
        anyOf:
        - maximum: 20
          minimum: 0
          pattern: ^\d+$
          type: [integer, string]
        - {type: 'null'}
    required: [experiments, free]
    type: object
  Candidate:
    additionalProperties: false
    properties:
      medium_changes:
        items: {$ref: '#/$defs/designs__candidates__MediumChange'}
        type: array
      events:
        items: {$ref: '#/$defs/designs__candidates__Event'}
        maxItems: 1000
        type: array
      sorted:
        anyOf:
        - additionalProperties:
            anyOf:
            - maximum: 1
              minimum: 0.001
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          propertyNames:
            enum: [top, middle, bottom]
          type: object
        - {type: 'null'}
      based_on:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      initial: {$ref: '#/$defs/Start', description: 'By default {"cells": null, "glucose": null, "lactate":
          null, "mct1": null, "mct1_variance": null}'}
      treatment:
        description: By default "the treatment"
        maxLength: 300
        type: [string, number]
      measure:
        description: By default ["cells", "mct1", "mct1_variance"]
        items:
          type: [string, number]
        minItems: 1
        type: array
      days:
        items:
          exclusiveMinimum: 0
          maximum: 100000
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        maxItems: 100
        type: array
      replicates:
        description: By default 3
        maximum: 1000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
    type: object
  Cytometry:
    additionalProperties: false
    properties:
      channel:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      dataset:
        anyOf:
        - minimum: 1
          pattern: ^\d+$
          type: [integer, string]
        - {type: 'null'}
      gates:
        anyOf:
        - additionalProperties:
            anyOf:
            - maxItems: 2
              minItems: 2
              prefixItems:
              - anyOf:
                - pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
                  type: [number, string]
                - {type: 'null'}
              - anyOf:
                - pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
                  type: [number, string]
                - {type: 'null'}
              type: array
            - {type: 'null'}
          type: object
        - {type: 'null'}
      compensate: {description: By default false, type: boolean}
      clean: {description: By default false, type: boolean}
      workspace:
        anyOf:
        - {$ref: '#/$defs/Workspace'}
        - {type: 'null'}
      folder:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
    type: object
  Data:
    additionalProperties: false
    properties:
      file:
        description: By default "resources/measurements.xlsx"
        type: [string, number]
      cell_line:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      tables:
        anyOf:
        - items: {additionalProperties: true, type: object}
          type: array
        - {type: 'null'}
      tables_for:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      sheet:
        anyOf:
        - type: [string, number]
        - items:
            type: [string, number]
          type: array
        - {type: 'null'}
      columns:
        anyOf:
        - additionalProperties:
            anyOf:
            - anyOf:
              - type: [string, number]
              - items:
                  type: [string, number]
                type: array
            - {type: 'null'}
          type: object
        - {type: 'null'}
      units:
        anyOf:
        - additionalProperties:
            anyOf:
            - type: [string, number]
            - {type: 'null'}
          type: object
        - {type: 'null'}
      encoding:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      decimal:
        anyOf:
        - enum: [., ',']
          type: string
        - {type: 'null'}
      dates:
        anyOf:
        - enum: [day-first, month-first]
          type: string
        - {type: 'null'}
      start:
        anyOf:
        - {}
        - {type: 'null'}
      cytometry:
        anyOf:
        - {$ref: '#/$defs/Cytometry'}
        - {type: 'null'}
        description: 'By default {"channel": null, "dataset": null, "gates": {}, "compensate": false,
          "clean": false, "workspace": null, "folder": null}'
    type: object
  DayZero:
    additionalProperties: false
    properties:
      cells:
        description: By default 1500000.0
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      mct1:
        description: By default 15565
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  Experiment:
    additionalProperties: false
    properties:
      medium_changes:
        items: {$ref: '#/$defs/mct1evo__data__protocol__MediumChange'}
        type: array
      events:
        items: {$ref: '#/$defs/mct1evo__data__protocol__Event'}
        maxItems: 1000
        type: array
      sorted:
        anyOf:
        - additionalProperties:
            anyOf:
            - maximum: 1
              minimum: 0.001
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          propertyNames:
            enum: [top, middle, bottom]
          type: object
        - {type: 'null'}
      follows:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
      initial:
        anyOf:
        - additionalProperties:
            anyOf:
            - minimum: 0
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          type: object
        - {type: 'null'}
    type: object
  Fitting:
    additionalProperties: false
    properties:
      solver:
        description: By default "exact"
        enum: [exact, grid]
        type: string
      optimiser:
        description: By default "least_squares"
        enum: [least_squares, bayesian]
        type: string
      starts:
        description: By default 32
        maximum: 10000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
      hops:
        description: By default 16
        maximum: 10000
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
      evaluations:
        description: By default 500
        maximum: 5000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
      shrinks:
        description: By default 0
        maximum: 20
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
    type: object
  FurtherState:
    additionalProperties: false
    properties:
      start:
        description: By default "0"
        type: [string, number]
      change:
        type: [string, number]
      fresh:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
    required: [change]
    type: object
  Grid:
    additionalProperties: false
    properties:
      x_min:
        description: By default -3
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      x_max:
        description: By default 3
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      dx:
        description: By default 0.002
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      dt:
        description: By default 1e-05
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  Noise:
    additionalProperties: false
    properties:
      relative_floor:
        description: By default 0
        maximum: 1
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      absolute_floor:
        anyOf:
        - additionalProperties:
            anyOf:
            - exclusiveMinimum: 0
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          type: object
        - {type: 'null'}
      fixed:
        anyOf:
        - additionalProperties:
            anyOf:
            - exclusiveMinimum: 0
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - {type: 'null'}
          type: object
        - {type: 'null'}
    type: object
  OwnParameter:
    additionalProperties: false
    properties:
      unit:
        description: By default "1"
        maxLength: 40
        type: [string, number]
      meaning:
        description: By default "a parameter of a variant"
        maxLength: 200
        type: [string, number]
      mechanism:
        anyOf:
        - enum: [signalling, fluctuation]
          type: string
        - {type: 'null'}
    type: object
  Plots:
    additionalProperties: false
    properties:
      dpi:
        description: By default 200
        maximum: 600
        minimum: 30
        pattern: ^\d+$
        type: [integer, string]
      font_size:
        description: By default 8
        maximum: 14
        minimum: 4
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  Simulation:
    additionalProperties: false
    properties:
      solver:
        description: By default "exact"
        enum: [exact, grid]
        type: string
      ensemble_size:
        description: By default 200
        maximum: 10000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
    type: object
  Start:
    additionalProperties: false
    properties:
      cells:
        anyOf:
        - exclusiveMinimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {type: 'null'}
      glucose:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {type: 'null'}
      lactate:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {const: peak, type: string}
        - {type: 'null'}
      mct1:
        anyOf:
        - exclusiveMinimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {type: 'null'}
      mct1_variance:
        anyOf:
        - exclusiveMinimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {type: 'null'}
    type: object
  Variant:
    additionalProperties: false
    properties:
      states:
        anyOf:
        - additionalProperties:
            anyOf:
            - {$ref: '#/$defs/FurtherState'}
            - {type: 'null'}
          type: object
        - {type: 'null'}
      rates:
        anyOf:
        - additionalProperties:
            anyOf:
            - type: [string, number]
            - {type: 'null'}
          type: object
        - {type: 'null'}
    type: object
  Workspace:
    additionalProperties: false
    properties:
      file:
        type: [string, number]
      population:
        type: [string, number]
    required: [file, population]
    type: object
  bootstrap:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      calibrations:
        description: By default ["full", "rescue"]
        items:
          type: [string, number]
        type: array
      refits:
        description: By default 200
        maximum: 20000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
      refits_per_job:
        description: By default 50
        maximum: 20000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
      optimiser:
        description: By default "least_squares"
        enum: [least_squares, bayesian]
        type: string
      starts:
        description: By default 1
        maximum: 10000
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
      hops:
        description: By default 0
        maximum: 10000
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
      evaluations:
        description: By default 500
        maximum: 5000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
      shrinks:
        description: By default 0
        maximum: 20
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
    type: object
  coverage:
    additionalProperties: false
    properties:
      truth:
        description: By default "published"
        enum: [published, refit]
        type: string
      relative_noise:
        description: By default 0.05
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      replicates:
        description: By default [2, 6]
        items:
          maximum: 100
          minimum: 2
          pattern: ^\d+$
          type: [integer, string]
        minItems: 1
        type: array
      experiments:
        description: By default 40
        maximum: 2000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
      refits:
        description: By default 100
        maximum: 20000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
    type: object
  designs:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      trials:
        description: By default 1000
        maximum: 100000
        minimum: 10
        pattern: ^\d+$
        type: [integer, string]
      unmeasured_noise: {$ref: '#/$defs/AssumedNoise', description: 'By default {"tau": 0.2, "sigma":
          0.1}'}
      candidates:
        anyOf:
        - additionalProperties:
            anyOf:
            - {$ref: '#/$defs/Candidate'}
            - {type: 'null'}
          type: object
        - {type: 'null'}
        description: 'By default {"repeat": {}, "lactate_top_up": {"events": [{"day": "halfway", "add":
          {"lactate": "peak"}}]}, "mct1_block": {"treatment": "an MCT1 inhibitor", "events": [{"day":
          "halfway", "scale": {"gamma_L": 0.2, "lambda_L": 0.2, "zeta": 0.2}}]}, "growth_arrest": {"treatment":
          "a drug that stops division without killing the cells", "initial": {"glucose": 0, "lactate":
          "peak"}, "events": [{"day": 0, "scale": {"gamma_G": 0.05, "gamma_L": 0.05, "d": 0.05}}]}, "sorted_high":
          {"sorted": {"top": 0.1}}, "narrow_band": {"sorted": {"middle": 0.1}}, "lactate_pulse": {"initial":
          {"glucose": 0, "lactate": "peak"}, "medium_changes": [{"day": "halfway", "glucose": 0, "lactate":
          0}]}, "resting_band": {"sorted": {"middle": 0.1}, "initial": {"glucose": 0, "lactate": 0}, "medium_changes":
          [{"day": "halfway", "glucose": 0, "lactate": "peak"}]}}'
        maxLength: 200
    type: object
  designs__candidates__Addition:
    additionalProperties: false
    properties:
      glucose:
        description: By default 0
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      lactate:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {const: peak, type: string}
        description: By default 0
    type: object
  designs__candidates__Event:
    additionalProperties: false
    properties:
      day:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {const: halfway, type: string}
      add: {$ref: '#/$defs/designs__candidates__Addition', description: 'By default {"glucose": 0.0, "lactate":
          0}'}
      keep_cells:
        description: By default 1
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      scale:
        anyOf:
        - {additionalProperties: true, type: object}
        - {type: 'null'}
    required: [day]
    type: object
  designs__candidates__MediumChange:
    additionalProperties: false
    properties:
      day:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {const: halfway, type: string}
      glucose:
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      lactate:
        anyOf:
        - minimum: 0
          pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
          type: [number, string]
        - {const: peak, type: string}
    required: [day, glucose, lactate]
    type: object
  diagnostics:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
    type: object
  long_term:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      days:
        description: By default 3000
        exclusiveMinimum: 0
        maximum: 100000
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  mct1evo__data__protocol__Addition:
    additionalProperties: false
    properties:
      glucose:
        description: By default 0
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      lactate:
        description: By default 0
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  mct1evo__data__protocol__Event:
    additionalProperties: false
    properties:
      day:
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      add: {$ref: '#/$defs/mct1evo__data__protocol__Addition', description: 'By default {"glucose": 0.0,
          "lactate": 0.0}'}
      keep_cells:
        description: By default 1
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      scale:
        anyOf:
        - {additionalProperties: true, type: object}
        - {type: 'null'}
    required: [day]
    type: object
  mct1evo__data__protocol__MediumChange:
    additionalProperties: false
    properties:
      day:
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      glucose:
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      lactate:
        minimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    required: [day, glucose, lactate]
    type: object
  model_comparison:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      relative_floor:
        description: By default 0.05
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  next_measurement:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      extra_days:
        description: By default 2
        maximum: 100
        minimum: 0
        pattern: ^\d+$
        type: [integer, string]
      trials:
        description: By default 20
        maximum: 10000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
    type: object
  optimiser_comparison:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      evaluations:
        description: By default 125
        maximum: 5000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
    type: object
  outlook:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
    type: object
  populations:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
    type: object
  posterior:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      day_error:
        description: By default 0.07
        exclusiveMinimum: 0
        maximum: 1
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      runs:
        description: By default 2
        maximum: 32
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
      particles:
        description: By default 250
        maximum: 20000
        minimum: 100
        pattern: ^\d+$
        type: [integer, string]
      draws:
        description: By default 1000
        maximum: 10000
        minimum: 100
        pattern: ^\d+$
        type: [integer, string]
    type: object
  profiles:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      calibrations:
        description: By default ["full"]
        items:
          type: [string, number]
        type: array
      steps:
        description: By default 16
        maximum: 1000
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
    type: object
  robustness:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      prior_factor:
        description: By default 2
        exclusiveMinimum: 1
        maximum: 4
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      particles:
        description: By default 250
        maximum: 20000
        minimum: 100
        pattern: ^\d+$
        type: [integer, string]
    type: object
  scenarios:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      media:
        anyOf:
        - items:
            maxItems: 2
            minItems: 2
            prefixItems:
            - minimum: 0
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            - minimum: 0
              pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
              type: [number, string]
            type: array
          maxItems: 4
          minItems: 1
          type: array
        - {type: 'null'}
      days:
        description: By default 100
        exclusiveMinimum: 0
        maximum: 100000
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
      sweeps:
        anyOf:
        - additionalProperties:
            anyOf:
            - items:
                pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
                type: [number, string]
              maxItems: 12
              minItems: 1
              type: array
            - {type: 'null'}
          type: object
        - {type: 'null'}
        description: 'By default {"beta": [0.0004, 0.002, 0.005, 0.01, 0.02], "zeta": [7.9143, 40, 120,
          200, 400], "lambda_L": [0.0693, 0.1, 0.18, 0.25, 0.32]}'
    type: object
  sensitivity:
    additionalProperties: false
    properties:
      enabled: {description: By default true, type: boolean}
      samples:
        description: By default 1024
        maximum: 16384
        minimum: 8
        pattern: ^\d+$
        type: [integer, string]
      spread:
        description: By default 0.2
        exclusiveMaximum: 1
        exclusiveMinimum: 0
        pattern: ^[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|\.?inf)$
        type: [number, string]
    type: object
  trust:
    additionalProperties: false
    properties:
      labs:
        description: By default 5
        maximum: 1000
        minimum: 1
        pattern: ^\d+$
        type: [integer, string]
      kinds:
        anyOf:
        - items:
            type: [string, number]
          type: array
        - {type: 'null'}
      runs:
        description: By default 2
        maximum: 32
        minimum: 2
        pattern: ^\d+$
        type: [integer, string]
      particles:
        description: By default 250
        maximum: 20000
        minimum: 100
        pattern: ^\d+$
        type: [integer, string]
      known:
        items:
          type: [string, number]
        type: array
      design:
        anyOf:
        - type: [string, number]
        - {type: 'null'}
    type: object
  verdict:
    additionalProperties: false
    properties:
      experiments:
        anyOf:
        - items:
            type: [string, number]
          minItems: 1
          type: array
        - {type: 'null'}
    type: object
