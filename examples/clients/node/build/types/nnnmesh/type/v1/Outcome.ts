// Original file: ../../../protos/nnnmesh/type/v1/outcome.proto

import type { Method as _nnnmesh_type_v1_Method, Method__Output as _nnnmesh_type_v1_Method__Output } from '../../../nnnmesh/type/v1/Method';
import type { StopReason as _nnnmesh_type_v1_StopReason, StopReason__Output as _nnnmesh_type_v1_StopReason__Output } from '../../../nnnmesh/type/v1/StopReason';

export interface Outcome {
  'method'?: (_nnnmesh_type_v1_Method);
  'targetKw'?: (number | string);
  'gamma'?: (number | string);
  'cost'?: (number | string);
  'lowerBound'?: (number | string);
  'gap'?: (number | string);
  'optimal'?: (boolean);
  'powerKw'?: (number | string);
  'mismatchKw'?: (number | string);
  'stopReason'?: (_nnnmesh_type_v1_StopReason);
  'solveSeconds'?: (number | string);
}

export interface Outcome__Output {
  'method': (_nnnmesh_type_v1_Method__Output);
  'targetKw': (number);
  'gamma': (number);
  'cost': (number);
  'lowerBound': (number);
  'gap': (number);
  'optimal': (boolean);
  'powerKw': (number);
  'mismatchKw': (number);
  'stopReason': (_nnnmesh_type_v1_StopReason__Output);
  'solveSeconds': (number);
}
