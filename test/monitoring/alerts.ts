import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';

export interface Alert {
  alert: string;
  expr: string;
  for?: string;
  labels: { severity: string };
  annotations: { summary: string; description: string; runbook: string };
}

export const chartFile = (name: string) => readFileSync(join(__dirname, '../../helm/files', name), 'utf8');

export const alerts = (): Alert[] => parse(chartFile('alerts.yaml')).groups.flatMap(({ rules }: any) => rules);
