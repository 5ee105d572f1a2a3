import type * as grpc from '@grpc/grpc-js';
import type { EnumTypeDefinition, MessageTypeDefinition } from '@grpc/proto-loader';

import type { Timestamp as _google_protobuf_Timestamp, Timestamp__Output as _google_protobuf_Timestamp__Output } from './google/protobuf/Timestamp';
import type { AgentShare as _nnnmesh_dispatch_v1_AgentShare, AgentShare__Output as _nnnmesh_dispatch_v1_AgentShare__Output } from './nnnmesh/dispatch/v1/AgentShare';
import type { AgentStatus as _nnnmesh_dispatch_v1_AgentStatus, AgentStatus__Output as _nnnmesh_dispatch_v1_AgentStatus__Output } from './nnnmesh/dispatch/v1/AgentStatus';
import type { CancelDispatchRequest as _nnnmesh_dispatch_v1_CancelDispatchRequest, CancelDispatchRequest__Output as _nnnmesh_dispatch_v1_CancelDispatchRequest__Output } from './nnnmesh/dispatch/v1/CancelDispatchRequest';
import type { CancelDispatchResponse as _nnnmesh_dispatch_v1_CancelDispatchResponse, CancelDispatchResponse__Output as _nnnmesh_dispatch_v1_CancelDispatchResponse__Output } from './nnnmesh/dispatch/v1/CancelDispatchResponse';
import type { Delivery as _nnnmesh_dispatch_v1_Delivery, Delivery__Output as _nnnmesh_dispatch_v1_Delivery__Output } from './nnnmesh/dispatch/v1/Delivery';
import type { DeviceStatus as _nnnmesh_dispatch_v1_DeviceStatus, DeviceStatus__Output as _nnnmesh_dispatch_v1_DeviceStatus__Output } from './nnnmesh/dispatch/v1/DeviceStatus';
import type { DeviceTotals as _nnnmesh_dispatch_v1_DeviceTotals, DeviceTotals__Output as _nnnmesh_dispatch_v1_DeviceTotals__Output } from './nnnmesh/dispatch/v1/DeviceTotals';
import type { DispatchRecord as _nnnmesh_dispatch_v1_DispatchRecord, DispatchRecord__Output as _nnnmesh_dispatch_v1_DispatchRecord__Output } from './nnnmesh/dispatch/v1/DispatchRecord';
import type { DispatchRequest as _nnnmesh_dispatch_v1_DispatchRequest, DispatchRequest__Output as _nnnmesh_dispatch_v1_DispatchRequest__Output } from './nnnmesh/dispatch/v1/DispatchRequest';
import type { DispatchResponse as _nnnmesh_dispatch_v1_DispatchResponse, DispatchResponse__Output as _nnnmesh_dispatch_v1_DispatchResponse__Output } from './nnnmesh/dispatch/v1/DispatchResponse';
import type { DispatchServiceClient as _nnnmesh_dispatch_v1_DispatchServiceClient, DispatchServiceDefinition as _nnnmesh_dispatch_v1_DispatchServiceDefinition } from './nnnmesh/dispatch/v1/DispatchService';
import type { DispatchSettings as _nnnmesh_dispatch_v1_DispatchSettings, DispatchSettings__Output as _nnnmesh_dispatch_v1_DispatchSettings__Output } from './nnnmesh/dispatch/v1/DispatchSettings';
import type { ForgetAgentRequest as _nnnmesh_dispatch_v1_ForgetAgentRequest, ForgetAgentRequest__Output as _nnnmesh_dispatch_v1_ForgetAgentRequest__Output } from './nnnmesh/dispatch/v1/ForgetAgentRequest';
import type { ForgetAgentResponse as _nnnmesh_dispatch_v1_ForgetAgentResponse, ForgetAgentResponse__Output as _nnnmesh_dispatch_v1_ForgetAgentResponse__Output } from './nnnmesh/dispatch/v1/ForgetAgentResponse';
import type { GetDeviceRequest as _nnnmesh_dispatch_v1_GetDeviceRequest, GetDeviceRequest__Output as _nnnmesh_dispatch_v1_GetDeviceRequest__Output } from './nnnmesh/dispatch/v1/GetDeviceRequest';
import type { GetDeviceResponse as _nnnmesh_dispatch_v1_GetDeviceResponse, GetDeviceResponse__Output as _nnnmesh_dispatch_v1_GetDeviceResponse__Output } from './nnnmesh/dispatch/v1/GetDeviceResponse';
import type { GetDispatchRequest as _nnnmesh_dispatch_v1_GetDispatchRequest, GetDispatchRequest__Output as _nnnmesh_dispatch_v1_GetDispatchRequest__Output } from './nnnmesh/dispatch/v1/GetDispatchRequest';
import type { GetDispatchResponse as _nnnmesh_dispatch_v1_GetDispatchResponse, GetDispatchResponse__Output as _nnnmesh_dispatch_v1_GetDispatchResponse__Output } from './nnnmesh/dispatch/v1/GetDispatchResponse';
import type { GetStatusRequest as _nnnmesh_dispatch_v1_GetStatusRequest, GetStatusRequest__Output as _nnnmesh_dispatch_v1_GetStatusRequest__Output } from './nnnmesh/dispatch/v1/GetStatusRequest';
import type { GetStatusResponse as _nnnmesh_dispatch_v1_GetStatusResponse, GetStatusResponse__Output as _nnnmesh_dispatch_v1_GetStatusResponse__Output } from './nnnmesh/dispatch/v1/GetStatusResponse';
import type { ListAgentsRequest as _nnnmesh_dispatch_v1_ListAgentsRequest, ListAgentsRequest__Output as _nnnmesh_dispatch_v1_ListAgentsRequest__Output } from './nnnmesh/dispatch/v1/ListAgentsRequest';
import type { ListAgentsResponse as _nnnmesh_dispatch_v1_ListAgentsResponse, ListAgentsResponse__Output as _nnnmesh_dispatch_v1_ListAgentsResponse__Output } from './nnnmesh/dispatch/v1/ListAgentsResponse';
import type { ListDevicesRequest as _nnnmesh_dispatch_v1_ListDevicesRequest, ListDevicesRequest__Output as _nnnmesh_dispatch_v1_ListDevicesRequest__Output } from './nnnmesh/dispatch/v1/ListDevicesRequest';
import type { ListDevicesResponse as _nnnmesh_dispatch_v1_ListDevicesResponse, ListDevicesResponse__Output as _nnnmesh_dispatch_v1_ListDevicesResponse__Output } from './nnnmesh/dispatch/v1/ListDevicesResponse';
import type { ListDispatchesRequest as _nnnmesh_dispatch_v1_ListDispatchesRequest, ListDispatchesRequest__Output as _nnnmesh_dispatch_v1_ListDispatchesRequest__Output } from './nnnmesh/dispatch/v1/ListDispatchesRequest';
import type { ListDispatchesResponse as _nnnmesh_dispatch_v1_ListDispatchesResponse, ListDispatchesResponse__Output as _nnnmesh_dispatch_v1_ListDispatchesResponse__Output } from './nnnmesh/dispatch/v1/ListDispatchesResponse';
import type { MeshEffort as _nnnmesh_dispatch_v1_MeshEffort, MeshEffort__Output as _nnnmesh_dispatch_v1_MeshEffort__Output } from './nnnmesh/dispatch/v1/MeshEffort';
import type { MeshStatus as _nnnmesh_dispatch_v1_MeshStatus, MeshStatus__Output as _nnnmesh_dispatch_v1_MeshStatus__Output } from './nnnmesh/dispatch/v1/MeshStatus';
import type { MissingDevice as _nnnmesh_dispatch_v1_MissingDevice, MissingDevice__Output as _nnnmesh_dispatch_v1_MissingDevice__Output } from './nnnmesh/dispatch/v1/MissingDevice';
import type { OverrideDeviceRequest as _nnnmesh_dispatch_v1_OverrideDeviceRequest, OverrideDeviceRequest__Output as _nnnmesh_dispatch_v1_OverrideDeviceRequest__Output } from './nnnmesh/dispatch/v1/OverrideDeviceRequest';
import type { OverrideDeviceResponse as _nnnmesh_dispatch_v1_OverrideDeviceResponse, OverrideDeviceResponse__Output as _nnnmesh_dispatch_v1_OverrideDeviceResponse__Output } from './nnnmesh/dispatch/v1/OverrideDeviceResponse';
import type { ReleaseFleetRequest as _nnnmesh_dispatch_v1_ReleaseFleetRequest, ReleaseFleetRequest__Output as _nnnmesh_dispatch_v1_ReleaseFleetRequest__Output } from './nnnmesh/dispatch/v1/ReleaseFleetRequest';
import type { ReleaseFleetResponse as _nnnmesh_dispatch_v1_ReleaseFleetResponse, ReleaseFleetResponse__Output as _nnnmesh_dispatch_v1_ReleaseFleetResponse__Output } from './nnnmesh/dispatch/v1/ReleaseFleetResponse';
import type { SignalScale as _nnnmesh_dispatch_v1_SignalScale, SignalScale__Output as _nnnmesh_dispatch_v1_SignalScale__Output } from './nnnmesh/dispatch/v1/SignalScale';
import type { Stage as _nnnmesh_dispatch_v1_Stage, Stage__Output as _nnnmesh_dispatch_v1_Stage__Output } from './nnnmesh/dispatch/v1/Stage';
import type { TrackRequest as _nnnmesh_dispatch_v1_TrackRequest, TrackRequest__Output as _nnnmesh_dispatch_v1_TrackRequest__Output } from './nnnmesh/dispatch/v1/TrackRequest';
import type { TrackResponse as _nnnmesh_dispatch_v1_TrackResponse, TrackResponse__Output as _nnnmesh_dispatch_v1_TrackResponse__Output } from './nnnmesh/dispatch/v1/TrackResponse';
import type { WatchDispatchesRequest as _nnnmesh_dispatch_v1_WatchDispatchesRequest, WatchDispatchesRequest__Output as _nnnmesh_dispatch_v1_WatchDispatchesRequest__Output } from './nnnmesh/dispatch/v1/WatchDispatchesRequest';
import type { WatchDispatchesResponse as _nnnmesh_dispatch_v1_WatchDispatchesResponse, WatchDispatchesResponse__Output as _nnnmesh_dispatch_v1_WatchDispatchesResponse__Output } from './nnnmesh/dispatch/v1/WatchDispatchesResponse';
import type { AnnealingOptions as _nnnmesh_type_v1_AnnealingOptions, AnnealingOptions__Output as _nnnmesh_type_v1_AnnealingOptions__Output } from './nnnmesh/type/v1/AnnealingOptions';
import type { Device as _nnnmesh_type_v1_Device, Device__Output as _nnnmesh_type_v1_Device__Output } from './nnnmesh/type/v1/Device';
import type { Outcome as _nnnmesh_type_v1_Outcome, Outcome__Output as _nnnmesh_type_v1_Outcome__Output } from './nnnmesh/type/v1/Outcome';

type SubtypeConstructor<Constructor extends new (...args: any) => any, Subtype> = {
  new(...args: ConstructorParameters<Constructor>): Subtype;
};

export interface ProtoGrpcType {
  google: {
    protobuf: {
      Timestamp: MessageTypeDefinition<_google_protobuf_Timestamp, _google_protobuf_Timestamp__Output>
    }
  }
  nnnmesh: {
    dispatch: {
      v1: {
        AgentShare: MessageTypeDefinition<_nnnmesh_dispatch_v1_AgentShare, _nnnmesh_dispatch_v1_AgentShare__Output>
        AgentState: EnumTypeDefinition
        AgentStatus: MessageTypeDefinition<_nnnmesh_dispatch_v1_AgentStatus, _nnnmesh_dispatch_v1_AgentStatus__Output>
        CancelDispatchRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_CancelDispatchRequest, _nnnmesh_dispatch_v1_CancelDispatchRequest__Output>
        CancelDispatchResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_CancelDispatchResponse, _nnnmesh_dispatch_v1_CancelDispatchResponse__Output>
        Delivery: MessageTypeDefinition<_nnnmesh_dispatch_v1_Delivery, _nnnmesh_dispatch_v1_Delivery__Output>
        DeviceDetail: EnumTypeDefinition
        DeviceFilter: EnumTypeDefinition
        DeviceStatus: MessageTypeDefinition<_nnnmesh_dispatch_v1_DeviceStatus, _nnnmesh_dispatch_v1_DeviceStatus__Output>
        DeviceTotals: MessageTypeDefinition<_nnnmesh_dispatch_v1_DeviceTotals, _nnnmesh_dispatch_v1_DeviceTotals__Output>
        DispatchRecord: MessageTypeDefinition<_nnnmesh_dispatch_v1_DispatchRecord, _nnnmesh_dispatch_v1_DispatchRecord__Output>
        DispatchRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_DispatchRequest, _nnnmesh_dispatch_v1_DispatchRequest__Output>
        DispatchResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_DispatchResponse, _nnnmesh_dispatch_v1_DispatchResponse__Output>
        DispatchService: SubtypeConstructor<typeof grpc.Client, _nnnmesh_dispatch_v1_DispatchServiceClient> & { service: _nnnmesh_dispatch_v1_DispatchServiceDefinition }
        DispatchSettings: MessageTypeDefinition<_nnnmesh_dispatch_v1_DispatchSettings, _nnnmesh_dispatch_v1_DispatchSettings__Output>
        DispatchState: EnumTypeDefinition
        ForgetAgentRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_ForgetAgentRequest, _nnnmesh_dispatch_v1_ForgetAgentRequest__Output>
        ForgetAgentResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_ForgetAgentResponse, _nnnmesh_dispatch_v1_ForgetAgentResponse__Output>
        GetDeviceRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetDeviceRequest, _nnnmesh_dispatch_v1_GetDeviceRequest__Output>
        GetDeviceResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetDeviceResponse, _nnnmesh_dispatch_v1_GetDeviceResponse__Output>
        GetDispatchRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetDispatchRequest, _nnnmesh_dispatch_v1_GetDispatchRequest__Output>
        GetDispatchResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetDispatchResponse, _nnnmesh_dispatch_v1_GetDispatchResponse__Output>
        GetStatusRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetStatusRequest, _nnnmesh_dispatch_v1_GetStatusRequest__Output>
        GetStatusResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_GetStatusResponse, _nnnmesh_dispatch_v1_GetStatusResponse__Output>
        ListAgentsRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListAgentsRequest, _nnnmesh_dispatch_v1_ListAgentsRequest__Output>
        ListAgentsResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListAgentsResponse, _nnnmesh_dispatch_v1_ListAgentsResponse__Output>
        ListDevicesRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListDevicesRequest, _nnnmesh_dispatch_v1_ListDevicesRequest__Output>
        ListDevicesResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListDevicesResponse, _nnnmesh_dispatch_v1_ListDevicesResponse__Output>
        ListDispatchesRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListDispatchesRequest, _nnnmesh_dispatch_v1_ListDispatchesRequest__Output>
        ListDispatchesResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_ListDispatchesResponse, _nnnmesh_dispatch_v1_ListDispatchesResponse__Output>
        MeshEffort: MessageTypeDefinition<_nnnmesh_dispatch_v1_MeshEffort, _nnnmesh_dispatch_v1_MeshEffort__Output>
        MeshStatus: MessageTypeDefinition<_nnnmesh_dispatch_v1_MeshStatus, _nnnmesh_dispatch_v1_MeshStatus__Output>
        MissingDevice: MessageTypeDefinition<_nnnmesh_dispatch_v1_MissingDevice, _nnnmesh_dispatch_v1_MissingDevice__Output>
        OverrideDeviceRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_OverrideDeviceRequest, _nnnmesh_dispatch_v1_OverrideDeviceRequest__Output>
        OverrideDeviceResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_OverrideDeviceResponse, _nnnmesh_dispatch_v1_OverrideDeviceResponse__Output>
        RelayFault: EnumTypeDefinition
        ReleaseFleetRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_ReleaseFleetRequest, _nnnmesh_dispatch_v1_ReleaseFleetRequest__Output>
        ReleaseFleetResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_ReleaseFleetResponse, _nnnmesh_dispatch_v1_ReleaseFleetResponse__Output>
        ShareState: EnumTypeDefinition
        SignalScale: MessageTypeDefinition<_nnnmesh_dispatch_v1_SignalScale, _nnnmesh_dispatch_v1_SignalScale__Output>
        Stage: MessageTypeDefinition<_nnnmesh_dispatch_v1_Stage, _nnnmesh_dispatch_v1_Stage__Output>
        StageKind: EnumTypeDefinition
        TrackRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_TrackRequest, _nnnmesh_dispatch_v1_TrackRequest__Output>
        TrackResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_TrackResponse, _nnnmesh_dispatch_v1_TrackResponse__Output>
        WatchDispatchesRequest: MessageTypeDefinition<_nnnmesh_dispatch_v1_WatchDispatchesRequest, _nnnmesh_dispatch_v1_WatchDispatchesRequest__Output>
        WatchDispatchesResponse: MessageTypeDefinition<_nnnmesh_dispatch_v1_WatchDispatchesResponse, _nnnmesh_dispatch_v1_WatchDispatchesResponse__Output>
      }
    }
    type: {
      v1: {
        AnnealingOptions: MessageTypeDefinition<_nnnmesh_type_v1_AnnealingOptions, _nnnmesh_type_v1_AnnealingOptions__Output>
        Cooling: EnumTypeDefinition
        CurvatureRule: EnumTypeDefinition
        Device: MessageTypeDefinition<_nnnmesh_type_v1_Device, _nnnmesh_type_v1_Device__Output>
        DeviceMode: EnumTypeDefinition
        Fallback: EnumTypeDefinition
        Method: EnumTypeDefinition
        Outcome: MessageTypeDefinition<_nnnmesh_type_v1_Outcome, _nnnmesh_type_v1_Outcome__Output>
        StopReason: EnumTypeDefinition
      }
    }
  }
}

