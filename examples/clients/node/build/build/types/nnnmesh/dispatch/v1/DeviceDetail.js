"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.DeviceDetail = void 0;
exports.DeviceDetail = {
    DEVICE_DETAIL_UNSPECIFIED: 'DEVICE_DETAIL_UNSPECIFIED',
    DEVICE_DETAIL_NONE: 'DEVICE_DETAIL_NONE',
    DEVICE_DETAIL_SWITCHED: 'DEVICE_DETAIL_SWITCHED',
    DEVICE_DETAIL_ALL: 'DEVICE_DETAIL_ALL',
};
