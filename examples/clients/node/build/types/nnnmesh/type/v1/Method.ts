// Original file: ../../../protos/nnnmesh/type/v1/method.proto

export const Method = {
  METHOD_UNSPECIFIED: 'METHOD_UNSPECIFIED',
  METHOD_EXACT: 'METHOD_EXACT',
  METHOD_BRUTE_FORCE: 'METHOD_BRUTE_FORCE',
  METHOD_GREEDY: 'METHOD_GREEDY',
  METHOD_SDP: 'METHOD_SDP',
  METHOD_HNN: 'METHOD_HNN',
  METHOD_NNN_C: 'METHOD_NNN_C',
  METHOD_NNN_C_DA: 'METHOD_NNN_C_DA',
  METHOD_NNN_D: 'METHOD_NNN_D',
  METHOD_NNN_D_DA: 'METHOD_NNN_D_DA',
  METHOD_NNN_D_FAST: 'METHOD_NNN_D_FAST',
} as const;

export type Method =
  | 'METHOD_UNSPECIFIED'
  | 0
  | 'METHOD_EXACT'
  | 1
  | 'METHOD_BRUTE_FORCE'
  | 2
  | 'METHOD_GREEDY'
  | 3
  | 'METHOD_SDP'
  | 4
  | 'METHOD_HNN'
  | 5
  | 'METHOD_NNN_C'
  | 6
  | 'METHOD_NNN_C_DA'
  | 7
  | 'METHOD_NNN_D'
  | 8
  | 'METHOD_NNN_D_DA'
  | 9
  | 'METHOD_NNN_D_FAST'
  | 10

export type Method__Output = typeof Method[keyof typeof Method]
