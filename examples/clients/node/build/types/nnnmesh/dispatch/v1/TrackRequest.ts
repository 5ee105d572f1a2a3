// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type { DispatchSettings as _nnnmesh_dispatch_v1_DispatchSettings, DispatchSettings__Output as _nnnmesh_dispatch_v1_DispatchSettings__Output } from '../../../nnnmesh/dispatch/v1/DispatchSettings';
import type { DeviceDetail as _nnnmesh_dispatch_v1_DeviceDetail, DeviceDetail__Output as _nnnmesh_dispatch_v1_DeviceDetail__Output } from '../../../nnnmesh/dispatch/v1/DeviceDetail';
import type { SignalScale as _nnnmesh_dispatch_v1_SignalScale, SignalScale__Output as _nnnmesh_dispatch_v1_SignalScale__Output } from '../../../nnnmesh/dispatch/v1/SignalScale';
import type { Long } from '@grpc/proto-loader';

export interface TrackRequest {
  'settings'?: (_nnnmesh_dispatch_v1_DispatchSettings | null);
  'step'?: (number | string | Long);
  'deviceDetail'?: (_nnnmesh_dispatch_v1_DeviceDetail);
  'signalScale'?: (_nnnmesh_dispatch_v1_SignalScale | null);
}

export interface TrackRequest__Output {
  'settings': (_nnnmesh_dispatch_v1_DispatchSettings__Output | null);
  'step': (string);
  'deviceDetail': (_nnnmesh_dispatch_v1_DeviceDetail__Output);
  'signalScale': (_nnnmesh_dispatch_v1_SignalScale__Output | null);
}
