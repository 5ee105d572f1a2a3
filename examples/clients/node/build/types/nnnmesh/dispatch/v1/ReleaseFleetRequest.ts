// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface ReleaseFleetRequest {
}

export interface ReleaseFleetRequest__Output {
}
