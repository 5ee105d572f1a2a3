// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { MeshStatus as _nnnmesh_dispatch_v1_MeshStatus, MeshStatus__Output as _nnnmesh_dispatch_v1_MeshStatus__Output } from '../../../nnnmesh/dispatch/v1/MeshStatus';

export interface GetStatusResponse {
  'status'?: (_nnnmesh_dispatch_v1_MeshStatus | null);
}

export interface GetStatusResponse__Output {
  'status': (_nnnmesh_dispatch_v1_MeshStatus__Output | null);
}
