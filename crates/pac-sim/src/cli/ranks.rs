//! Whether a launcher such as mpirun has started this process.

/// The variable that shows this process to be one of several ranks, if one does.
pub(super) fn launched_ranks() -> Option<&'static str> {
    let sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"];
    sizes.into_iter().find(|name| {
        std::env::var(name).is_ok_and(|size| size.parse().is_ok_and(|size: u32| size > 1))
    })
}
