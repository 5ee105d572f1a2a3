// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DeviceFilter as _nnnmesh_dispatch_v1_DeviceFilter, DeviceFilter__Output as _nnnmesh_dispatch_v1_DeviceFilter__Output } from '../../../nnnmesh/dispatch/v1/DeviceFilter';

export interface ListDevicesRequest {
  'pageSize'?: (number);
  'pageToken'?: (string);
  'search'?: (string);
  'filter'?: (_nnnmesh_dispatch_v1_DeviceFilter);
  'agent'?: (string);
}

export interface ListDevicesRequest__Output {
  'pageSize': (number);
  'pageToken': (string);
  'search': (string);
  'filter': (_nnnmesh_dispatch_v1_DeviceFilter__Output);
  'agent': (string);
}
