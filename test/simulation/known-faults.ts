export const isKnownFault = () => false;
