// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { AgentStatus as _nnnmesh_dispatch_v1_AgentStatus, AgentStatus__Output as _nnnmesh_dispatch_v1_AgentStatus__Output } from '../../../nnnmesh/dispatch/v1/AgentStatus';

export interface ListAgentsResponse {
  'agents'?: (_nnnmesh_dispatch_v1_AgentStatus)[];
  'nextPageToken'?: (string);
  'totalSize'?: (number);
}

export interface ListAgentsResponse__Output {
  'agents': (_nnnmesh_dispatch_v1_AgentStatus__Output)[];
  'nextPageToken': (string);
  'totalSize': (number);
}
