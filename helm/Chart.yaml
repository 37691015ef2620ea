apiVersion: v2
name: emdis-bridge
description: A gateway between a stem cell donor registry's EMDIS hub and WMDA's Match-Connect
type: application
version: 0.1.0
appVersion: '0.1.0'
kubeVersion: '>=1.25.0-0'
