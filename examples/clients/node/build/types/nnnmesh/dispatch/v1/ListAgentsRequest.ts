// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { AgentState as _nnnmesh_dispatch_v1_AgentState, AgentState__Output as _nnnmesh_dispatch_v1_AgentState__Output } from '../../../nnnmesh/dispatch/v1/AgentState';

export interface ListAgentsRequest {
  'pageSize'?: (number);
  'pageToken'?: (string);
  'state'?: (_nnnmesh_dispatch_v1_AgentState);
}

export interface ListAgentsRequest__Output {
  'pageSize': (number);
  'pageToken': (string);
  'state': (_nnnmesh_dispatch_v1_AgentState__Output);
}
