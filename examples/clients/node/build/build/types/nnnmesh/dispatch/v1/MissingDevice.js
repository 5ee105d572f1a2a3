"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/dispatch.proto
Object.defineProperty(exports, "__esModule", { value: true });
