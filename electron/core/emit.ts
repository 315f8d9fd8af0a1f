import type { AppEvent } from '@shared/contract/route';

export type Emit = <Payload>(event: AppEvent<Payload>, payload: NoInfer<Payload>) => void;
