export interface SetupView {
  hasKeys: boolean;
  hasRecoveryCode: boolean;
  finished: boolean;
}
