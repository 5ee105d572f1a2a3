// Original file: ../../../protos/nnnmesh/type/v1/annealing.proto

export const CurvatureRule = {
  CURVATURE_RULE_UNSPECIFIED: 'CURVATURE_RULE_UNSPECIFIED',
  CURVATURE_RULE_LOCAL: 'CURVATURE_RULE_LOCAL',
  CURVATURE_RULE_PAPER: 'CURVATURE_RULE_PAPER',
  CURVATURE_RULE_GIVEN: 'CURVATURE_RULE_GIVEN',
} as const;

export type CurvatureRule =
  | 'CURVATURE_RULE_UNSPECIFIED'
  | 0
  | 'CURVATURE_RULE_LOCAL'
  | 1
  | 'CURVATURE_RULE_PAPER'
  | 2
  | 'CURVATURE_RULE_GIVEN'
  | 3

export type CurvatureRule__Output = typeof CurvatureRule[keyof typeof CurvatureRule]
