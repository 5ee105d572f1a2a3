// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from '../../../nnnmesh/dispatch/v1/DispatchRecord';

export interface ListDispatchesResponse {
  'dispatches'?: (_nnnmesh_dispatch_v1_DispatchRecord)[];
  'nextPageToken'?: (string);
}

export interface ListDispatchesResponse__Output {
  'dispatches': (_nnnmesh_dispatch_v1_DispatchRecord__Output)[];
  'nextPageToken': (string);
}
