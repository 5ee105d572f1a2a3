"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/device.proto
Object.defineProperty(exports, "__esModule", { value: true });
exports.DeviceMode = void 0;
exports.DeviceMode = {
    DEVICE_MODE_UNSPECIFIED: 'DEVICE_MODE_UNSPECIFIED',
    DEVICE_MODE_AUTO: 'DEVICE_MODE_AUTO',
    DEVICE_MODE_ON: 'DEVICE_MODE_ON',
    DEVICE_MODE_OFF: 'DEVICE_MODE_OFF',
};
