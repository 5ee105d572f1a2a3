"use strict";
// Original file: ../../../protos/nnnmesh/dispatch/v1/fleet.proto
Object.defineProperty(exports, "__esModule", { value: true });
