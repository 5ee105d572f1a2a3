// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto

import type * as grpc from '@grpc/grpc-js'
import type { MethodDefinition } from '@grpc/proto-loader'
import type { CancelDispatchRequest as _nnnmesh_dispatch_v1_CancelDispatchRequest, CancelDispatchRequest__Output as _nnnmesh_dispatch_v1_CancelDispatchRequest__Output } from '../../../nnnmesh/dispatch/v1/CancelDispatchRequest';
import type { CancelDispatchResponse as _nnnmesh_dispatch_v1_CancelDispatchResponse, CancelDispatchResponse__Output as _nnnmesh_dispatch_v1_CancelDispatchResponse__Output } from '../../../nnnmesh/dispatch/v1/CancelDispatchResponse';
import type { DispatchRequest as _nnnmesh_dispatch_v1_DispatchRequest, DispatchRequest__Output as _nnnmesh_dispatch_v1_DispatchRequest__Output } from '../../../nnnmesh/dispatch/v1/DispatchRequest';
import type { DispatchResponse as _nnnmesh_dispatch_v1_DispatchResponse, DispatchResponse__Output as _nnnmesh_dispatch_v1_DispatchResponse__Output } from '../../../nnnmesh/dispatch/v1/DispatchResponse';
import type { ForgetAgentRequest as _nnnmesh_dispatch_v1_ForgetAgentRequest, ForgetAgentRequest__Output as _nnnmesh_dispatch_v1_ForgetAgentRequest__Output } from '../../../nnnmesh/dispatch/v1/ForgetAgentRequest';
import type { ForgetAgentResponse as _nnnmesh_dispatch_v1_ForgetAgentResponse, ForgetAgentResponse__Output as _nnnmesh_dispatch_v1_ForgetAgentResponse__Output } from '../../../nnnmesh/dispatch/v1/ForgetAgentResponse';
import type { GetDeviceRequest as _nnnmesh_dispatch_v1_GetDeviceRequest, GetDeviceRequest__Output as _nnnmesh_dispatch_v1_GetDeviceRequest__Output } from '../../../nnnmesh/dispatch/v1/GetDeviceRequest';
import type { GetDeviceResponse as _nnnmesh_dispatch_v1_GetDeviceResponse, GetDeviceResponse__Output as _nnnmesh_dispatch_v1_GetDeviceResponse__Output } from '../../../nnnmesh/dispatch/v1/GetDeviceResponse';
import type { GetDispatchRequest as _nnnmesh_dispatch_v1_GetDispatchRequest, GetDispatchRequest__Output as _nnnmesh_dispatch_v1_GetDispatchRequest__Output } from '../../../nnnmesh/dispatch/v1/GetDispatchRequest';
import type { GetDispatchResponse as _nnnmesh_dispatch_v1_GetDispatchResponse, GetDispatchResponse__Output as _nnnmesh_dispatch_v1_GetDispatchResponse__Output } from '../../../nnnmesh/dispatch/v1/GetDispatchResponse';
import type { GetStatusRequest as _nnnmesh_dispatch_v1_GetStatusRequest, GetStatusRequest__Output as _nnnmesh_dispatch_v1_GetStatusRequest__Output } from '../../../nnnmesh/dispatch/v1/GetStatusRequest';
import type { GetStatusResponse as _nnnmesh_dispatch_v1_GetStatusResponse, GetStatusResponse__Output as _nnnmesh_dispatch_v1_GetStatusResponse__Output } from '../../../nnnmesh/dispatch/v1/GetStatusResponse';
import type { ListAgentsRequest as _nnnmesh_dispatch_v1_ListAgentsRequest, ListAgentsRequest__Output as _nnnmesh_dispatch_v1_ListAgentsRequest__Output } from '../../../nnnmesh/dispatch/v1/ListAgentsRequest';
import type { ListAgentsResponse as _nnnmesh_dispatch_v1_ListAgentsResponse, ListAgentsResponse__Output as _nnnmesh_dispatch_v1_ListAgentsResponse__Output } from '../../../nnnmesh/dispatch/v1/ListAgentsResponse';
import type { ListDevicesRequest as _nnnmesh_dispatch_v1_ListDevicesRequest, ListDevicesRequest__Output as _nnnmesh_dispatch_v1_ListDevicesRequest__Output } from '../../../nnnmesh/dispatch/v1/ListDevicesRequest';
import type { ListDevicesResponse as _nnnmesh_dispatch_v1_ListDevicesResponse, ListDevicesResponse__Output as _nnnmesh_dispatch_v1_ListDevicesResponse__Output } from '../../../nnnmesh/dispatch/v1/ListDevicesResponse';
import type { ListDispatchesRequest as _nnnmesh_dispatch_v1_ListDispatchesRequest, ListDispatchesRequest__Output as _nnnmesh_dispatch_v1_ListDispatchesRequest__Output } from '../../../nnnmesh/dispatch/v1/ListDispatchesRequest';
import type { ListDispatchesResponse as _nnnmesh_dispatch_v1_ListDispatchesResponse, ListDispatchesResponse__Output as _nnnmesh_dispatch_v1_ListDispatchesResponse__Output } from '../../../nnnmesh/dispatch/v1/ListDispatchesResponse';
import type { OverrideDeviceRequest as _nnnmesh_dispatch_v1_OverrideDeviceRequest, OverrideDeviceRequest__Output as _nnnmesh_dispatch_v1_OverrideDeviceRequest__Output } from '../../../nnnmesh/dispatch/v1/OverrideDeviceRequest';
import type { OverrideDeviceResponse as _nnnmesh_dispatch_v1_OverrideDeviceResponse, OverrideDeviceResponse__Output as _nnnmesh_dispatch_v1_OverrideDeviceResponse__Output } from '../../../nnnmesh/dispatch/v1/OverrideDeviceResponse';
import type { ReleaseFleetRequest as _nnnmesh_dispatch_v1_ReleaseFleetRequest, ReleaseFleetRequest__Output as _nnnmesh_dispatch_v1_ReleaseFleetRequest__Output } from '../../../nnnmesh/dispatch/v1/ReleaseFleetRequest';
import type { ReleaseFleetResponse as _nnnmesh_dispatch_v1_ReleaseFleetResponse, ReleaseFleetResponse__Output as _nnnmesh_dispatch_v1_ReleaseFleetResponse__Output } from '../../../nnnmesh/dispatch/v1/ReleaseFleetResponse';
import type { TrackRequest as _nnnmesh_dispatch_v1_TrackRequest, TrackRequest__Output as _nnnmesh_dispatch_v1_TrackRequest__Output } from '../../../nnnmesh/dispatch/v1/TrackRequest';
import type { TrackResponse as _nnnmesh_dispatch_v1_TrackResponse, TrackResponse__Output as _nnnmesh_dispatch_v1_TrackResponse__Output } from '../../../nnnmesh/dispatch/v1/TrackResponse';
import type { WatchDispatchesRequest as _nnnmesh_dispatch_v1_WatchDispatchesRequest, WatchDispatchesRequest__Output as _nnnmesh_dispatch_v1_WatchDispatchesRequest__Output } from '../../../nnnmesh/dispatch/v1/WatchDispatchesRequest';
import type { WatchDispatchesResponse as _nnnmesh_dispatch_v1_WatchDispatchesResponse, WatchDispatchesResponse__Output as _nnnmesh_dispatch_v1_WatchDispatchesResponse__Output } from '../../../nnnmesh/dispatch/v1/WatchDispatchesResponse';

export interface DispatchServiceClient extends grpc.Client {
  CancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  CancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  CancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  CancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  cancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  cancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  cancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  cancelDispatch(argument: _nnnmesh_dispatch_v1_CancelDispatchRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_CancelDispatchResponse__Output>): grpc.ClientUnaryCall;
  
  Dispatch(argument: _nnnmesh_dispatch_v1_DispatchRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_DispatchResponse__Output>;
  Dispatch(argument: _nnnmesh_dispatch_v1_DispatchRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_DispatchResponse__Output>;
  dispatch(argument: _nnnmesh_dispatch_v1_DispatchRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_DispatchResponse__Output>;
  dispatch(argument: _nnnmesh_dispatch_v1_DispatchRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_DispatchResponse__Output>;
  
  ForgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  ForgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  ForgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  ForgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  forgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  forgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  forgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  forgetAgent(argument: _nnnmesh_dispatch_v1_ForgetAgentRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ForgetAgentResponse__Output>): grpc.ClientUnaryCall;
  
  GetDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  GetDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  GetDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  GetDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  getDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  getDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  getDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  getDevice(argument: _nnnmesh_dispatch_v1_GetDeviceRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetDeviceResponse__Output>): grpc.ClientUnaryCall;
  
  GetDispatch(argument: _nnnmesh_dispatch_v1_GetDispatchRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_GetDispatchResponse__Output>;
  GetDispatch(argument: _nnnmesh_dispatch_v1_GetDispatchRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_GetDispatchResponse__Output>;
  getDispatch(argument: _nnnmesh_dispatch_v1_GetDispatchRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_GetDispatchResponse__Output>;
  getDispatch(argument: _nnnmesh_dispatch_v1_GetDispatchRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_GetDispatchResponse__Output>;
  
  GetStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  GetStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  getStatus(argument: _nnnmesh_dispatch_v1_GetStatusRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_GetStatusResponse__Output>): grpc.ClientUnaryCall;
  
  ListAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  ListAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  ListAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  ListAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  listAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  listAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  listAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  listAgents(argument: _nnnmesh_dispatch_v1_ListAgentsRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListAgentsResponse__Output>): grpc.ClientUnaryCall;
  
  ListDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  ListDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  ListDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  ListDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  listDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  listDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  listDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  listDevices(argument: _nnnmesh_dispatch_v1_ListDevicesRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDevicesResponse__Output>): grpc.ClientUnaryCall;
  
  ListDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  ListDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  ListDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  ListDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  listDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  listDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  listDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  listDispatches(argument: _nnnmesh_dispatch_v1_ListDispatchesRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ListDispatchesResponse__Output>): grpc.ClientUnaryCall;
  
  OverrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  OverrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  OverrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  OverrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  overrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  overrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  overrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  overrideDevice(argument: _nnnmesh_dispatch_v1_OverrideDeviceRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>): grpc.ClientUnaryCall;
  
  ReleaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  ReleaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  ReleaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  ReleaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  releaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, metadata: grpc.Metadata, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  releaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, metadata: grpc.Metadata, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  releaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, options: grpc.CallOptions, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  releaseFleet(argument: _nnnmesh_dispatch_v1_ReleaseFleetRequest, callback: grpc.requestCallback<_nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>): grpc.ClientUnaryCall;
  
  Track(metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientDuplexStream<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackResponse__Output>;
  Track(options?: grpc.CallOptions): grpc.ClientDuplexStream<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackResponse__Output>;
  track(metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientDuplexStream<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackResponse__Output>;
  track(options?: grpc.CallOptions): grpc.ClientDuplexStream<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackResponse__Output>;
  
  WatchDispatches(argument: _nnnmesh_dispatch_v1_WatchDispatchesRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>;
  WatchDispatches(argument: _nnnmesh_dispatch_v1_WatchDispatchesRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>;
  watchDispatches(argument: _nnnmesh_dispatch_v1_WatchDispatchesRequest, metadata: grpc.Metadata, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>;
  watchDispatches(argument: _nnnmesh_dispatch_v1_WatchDispatchesRequest, options?: grpc.CallOptions): grpc.ClientReadableStream<_nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>;
  
}

export interface DispatchServiceHandlers extends grpc.UntypedServiceImplementation {
  CancelDispatch: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_CancelDispatchRequest__Output, _nnnmesh_dispatch_v1_CancelDispatchResponse>;
  
  Dispatch: grpc.handleServerStreamingCall<_nnnmesh_dispatch_v1_DispatchRequest__Output, _nnnmesh_dispatch_v1_DispatchResponse>;
  
  ForgetAgent: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_ForgetAgentRequest__Output, _nnnmesh_dispatch_v1_ForgetAgentResponse>;
  
  GetDevice: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_GetDeviceRequest__Output, _nnnmesh_dispatch_v1_GetDeviceResponse>;
  
  GetDispatch: grpc.handleServerStreamingCall<_nnnmesh_dispatch_v1_GetDispatchRequest__Output, _nnnmesh_dispatch_v1_GetDispatchResponse>;
  
  GetStatus: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_GetStatusRequest__Output, _nnnmesh_dispatch_v1_GetStatusResponse>;
  
  ListAgents: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_ListAgentsRequest__Output, _nnnmesh_dispatch_v1_ListAgentsResponse>;
  
  ListDevices: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_ListDevicesRequest__Output, _nnnmesh_dispatch_v1_ListDevicesResponse>;
  
  ListDispatches: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_ListDispatchesRequest__Output, _nnnmesh_dispatch_v1_ListDispatchesResponse>;
  
  OverrideDevice: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_OverrideDeviceRequest__Output, _nnnmesh_dispatch_v1_OverrideDeviceResponse>;
  
  ReleaseFleet: grpc.handleUnaryCall<_nnnmesh_dispatch_v1_ReleaseFleetRequest__Output, _nnnmesh_dispatch_v1_ReleaseFleetResponse>;
  
  Track: grpc.handleBidiStreamingCall<_nnnmesh_dispatch_v1_TrackRequest__Output, _nnnmesh_dispatch_v1_TrackResponse>;
  
  WatchDispatches: grpc.handleServerStreamingCall<_nnnmesh_dispatch_v1_WatchDispatchesRequest__Output, _nnnmesh_dispatch_v1_WatchDispatchesResponse>;
  
}

export interface DispatchServiceDefinition extends grpc.ServiceDefinition {
  CancelDispatch: MethodDefinition<_nnnmesh_dispatch_v1_CancelDispatchRequest, _nnnmesh_dispatch_v1_CancelDispatchResponse, _nnnmesh_dispatch_v1_CancelDispatchRequest__Output, _nnnmesh_dispatch_v1_CancelDispatchResponse__Output>
  Dispatch: MethodDefinition<_nnnmesh_dispatch_v1_DispatchRequest, _nnnmesh_dispatch_v1_DispatchResponse, _nnnmesh_dispatch_v1_DispatchRequest__Output, _nnnmesh_dispatch_v1_DispatchResponse__Output>
  ForgetAgent: MethodDefinition<_nnnmesh_dispatch_v1_ForgetAgentRequest, _nnnmesh_dispatch_v1_ForgetAgentResponse, _nnnmesh_dispatch_v1_ForgetAgentRequest__Output, _nnnmesh_dispatch_v1_ForgetAgentResponse__Output>
  GetDevice: MethodDefinition<_nnnmesh_dispatch_v1_GetDeviceRequest, _nnnmesh_dispatch_v1_GetDeviceResponse, _nnnmesh_dispatch_v1_GetDeviceRequest__Output, _nnnmesh_dispatch_v1_GetDeviceResponse__Output>
  GetDispatch: MethodDefinition<_nnnmesh_dispatch_v1_GetDispatchRequest, _nnnmesh_dispatch_v1_GetDispatchResponse, _nnnmesh_dispatch_v1_GetDispatchRequest__Output, _nnnmesh_dispatch_v1_GetDispatchResponse__Output>
  GetStatus: MethodDefinition<_nnnmesh_dispatch_v1_GetStatusRequest, _nnnmesh_dispatch_v1_GetStatusResponse, _nnnmesh_dispatch_v1_GetStatusRequest__Output, _nnnmesh_dispatch_v1_GetStatusResponse__Output>
  ListAgents: MethodDefinition<_nnnmesh_dispatch_v1_ListAgentsRequest, _nnnmesh_dispatch_v1_ListAgentsResponse, _nnnmesh_dispatch_v1_ListAgentsRequest__Output, _nnnmesh_dispatch_v1_ListAgentsResponse__Output>
  ListDevices: MethodDefinition<_nnnmesh_dispatch_v1_ListDevicesRequest, _nnnmesh_dispatch_v1_ListDevicesResponse, _nnnmesh_dispatch_v1_ListDevicesRequest__Output, _nnnmesh_dispatch_v1_ListDevicesResponse__Output>
  ListDispatches: MethodDefinition<_nnnmesh_dispatch_v1_ListDispatchesRequest, _nnnmesh_dispatch_v1_ListDispatchesResponse, _nnnmesh_dispatch_v1_ListDispatchesRequest__Output, _nnnmesh_dispatch_v1_ListDispatchesResponse__Output>
  OverrideDevice: MethodDefinition<_nnnmesh_dispatch_v1_OverrideDeviceRequest, _nnnmesh_dispatch_v1_OverrideDeviceResponse, _nnnmesh_dispatch_v1_OverrideDeviceRequest__Output, _nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>
  ReleaseFleet: MethodDefinition<_nnnmesh_dispatch_v1_ReleaseFleetRequest, _nnnmesh_dispatch_v1_ReleaseFleetResponse, _nnnmesh_dispatch_v1_ReleaseFleetRequest__Output, _nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>
  Track: MethodDefinition<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackResponse, _nnnmesh_dispatch_v1_TrackRequest__Output, _nnnmesh_dispatch_v1_TrackResponse__Output>
  WatchDispatches: MethodDefinition<_nnnmesh_dispatch_v1_WatchDispatchesRequest, _nnnmesh_dispatch_v1_WatchDispatchesResponse, _nnnmesh_dispatch_v1_WatchDispatchesRequest__Output, _nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>
}
