// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto

import type { StageKind as _nnnmesh_dispatch_v1_StageKind, StageKind__Output as _nnnmesh_dispatch_v1_StageKind__Output } from '../../../nnnmesh/dispatch/v1/StageKind';

export interface Stage {
  'number'?: (number);
  'attempt'?: (number);
  'kind'?: (_nnnmesh_dispatch_v1_StageKind);
  'rounds'?: (number);
  'price'?: (number | string);
  'mismatchKw'?: (number | string);
  'cost'?: (number | string);
  'lowerBound'?: (number | string);
  'elapsedSeconds'?: (number | string);
  'temperature'?: (number | string);
}

export interface Stage__Output {
  'number': (number);
  'attempt': (number);
  'kind': (_nnnmesh_dispatch_v1_StageKind__Output);
  'rounds': (number);
  'price': (number);
  'mismatchKw': (number);
  'cost': (number);
  'lowerBound': (number);
  'elapsedSeconds': (number);
  'temperature': (number);
}
