// Original file: ../../../protos/nnnmesh/type/v1/device.proto

export const Fallback = {
  FALLBACK_UNSPECIFIED: 'FALLBACK_UNSPECIFIED',
  FALLBACK_HOLD: 'FALLBACK_HOLD',
  FALLBACK_ON: 'FALLBACK_ON',
  FALLBACK_OFF: 'FALLBACK_OFF',
} as const;

export type Fallback =
  | 'FALLBACK_UNSPECIFIED'
  | 0
  | 'FALLBACK_HOLD'
  | 1
  | 'FALLBACK_ON'
  | 2
  | 'FALLBACK_OFF'
  | 3

export type Fallback__Output = typeof Fallback[keyof typeof Fallback]
