import { github } from './services/github.ts';
import { gitlab } from './services/gitlab.ts';
import type { ForgeService } from './services/service.ts';

export const FORGE_SERVICES: readonly ForgeService[] = [github, gitlab];
