"use strict";
// Original file: ../../../protos/nnnmesh/type/v1/device.proto
Object.defineProperty(exports, "__esModule", { value: true });
