export { addToPrint, clearFingerprintWork, fingerprintWorkSize, finishPrint, placeForPrint } from "./fingerprint";
export { printOverlap } from "./print";
export { beginSearch, indexSources, searchAreaSize, searchSources } from "./search";
