// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto

export const Cooling = {
  COOLING_UNSPECIFIED: 'COOLING_UNSPECIFIED',
  COOLING_LOWER_TEMPERATURE: 'COOLING_LOWER_TEMPERATURE',
  COOLING_RAISE_TAU: 'COOLING_RAISE_TAU',
} as const;

export type Cooling =
  | 'COOLING_UNSPECIFIED'
  | 0
  | 'COOLING_LOWER_TEMPERATURE'
  | 1
  | 'COOLING_RAISE_TAU'
  | 2

export type Cooling__Output = typeof Cooling[keyof typeof Cooling]
