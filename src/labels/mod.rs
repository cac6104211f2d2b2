//! Labels as people type them: similar spellings, and maps that merge them.
