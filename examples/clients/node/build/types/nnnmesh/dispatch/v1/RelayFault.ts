// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto

export const RelayFault = {
  RELAY_FAULT_UNSPECIFIED: 'RELAY_FAULT_UNSPECIFIED',
  RELAY_FAULT_OFFLINE: 'RELAY_FAULT_OFFLINE',
  RELAY_FAULT_UNCONFIRMED: 'RELAY_FAULT_UNCONFIRMED',
  RELAY_FAULT_NO_DRAW: 'RELAY_FAULT_NO_DRAW',
} as const;

export type RelayFault =
  | 'RELAY_FAULT_UNSPECIFIED'
  | 0
  | 'RELAY_FAULT_OFFLINE'
  | 1
  | 'RELAY_FAULT_UNCONFIRMED'
  | 2
  | 'RELAY_FAULT_NO_DRAW'
  | 3

export type RelayFault__Output = typeof RelayFault[keyof typeof RelayFault]
