"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/service.proto
Object.defineProperty(exports, "__esModule", { value: true });
