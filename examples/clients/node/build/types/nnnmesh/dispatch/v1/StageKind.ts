// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

export const StageKind = {
  STAGE_KIND_UNSPECIFIED: 'STAGE_KIND_UNSPECIFIED',
  STAGE_KIND_SURVEY: 'STAGE_KIND_SURVEY',
  STAGE_KIND_ANNEAL: 'STAGE_KIND_ANNEAL',
  STAGE_KIND_POLISH: 'STAGE_KIND_POLISH',
} as const;

export type StageKind =
  | 'STAGE_KIND_UNSPECIFIED'
  | 0
  | 'STAGE_KIND_SURVEY'
  | 1
  | 'STAGE_KIND_ANNEAL'
  | 2
  | 'STAGE_KIND_POLISH'
  | 3

export type StageKind__Output = typeof StageKind[keyof typeof StageKind]
