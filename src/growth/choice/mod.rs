//! All choosing of methods: whether to count a predicted tree or to grow depth first, and where to project.
//! Nothing here changes a result, only its time. The constants are in [`tuning`].

pub(super) mod descendants;
pub(super) mod forecast;
pub(super) mod method;
pub(super) mod sample;
pub(super) mod trial;
pub(super) mod tuning;
