// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto


export interface GetStatusRequest {
}

export interface GetStatusRequest__Output {
}
