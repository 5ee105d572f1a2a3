// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';

export interface CancelDispatchResponse {
  'record'?: (_nnnmesh_dispatch_v1_DispatchRecord | null);
}

export interface CancelDispatchResponse__Output {
  'record': (_nnnmesh_dispatch_v1_DispatchRecord__Output | null);
}
