import '../zod-without-eval';

export { BatchScreen as batch } from '../batches/BatchScreen';
export { CardholdersScreen as cardholders } from '../people/CardholdersScreen';
export { ServicePoint as checking } from '../checking/ServicePoint';
export { InspectScreen as inspect } from '../inspect/InspectScreen';
export { LearnScreen as learn } from '../learn/LearnScreen';
export { SchemeScreen as scheme } from '../schemes/SchemeScreen';
export { SettingsScreen as settings } from '../settings/SettingsScreen';
export { SetupGuide as setup } from '../setup/SetupGuide';
