import { create } from 'zustand';

export const useSettingsTab = create(() => ({ tab: 'desk' }));
