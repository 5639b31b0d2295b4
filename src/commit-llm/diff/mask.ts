export { maskSecrets } from '../secrets/mask.ts';
