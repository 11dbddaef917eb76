#include "base/memory.h"
#include "support.h"

namespace midside::test
{
  TEST(MemoryLimits, AreTheLowestOfAllControlGroupsAbove)
  {
    const ScratchFiles scratch;
    const Path root = Path(scratch.write("mark", "")).parent_path();
    EXPECT_GT(shared_memory_limit(root), 1e8);

    scratch.write("proc/self/cgroup", "0::/slurm/job/step\n");
    scratch.write("sys/fs/cgroup/slurm/job/step/memory.max", "max\n");
    scratch.write("sys/fs/cgroup/slurm/job/memory.max", "5000\n");
    EXPECT_EQ(shared_memory_limit(root), 5000);

    scratch.write("proc/self/cgroup", "5:cpu:/slurm\n4:memory:/docker/outside\n");
    scratch.write("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    EXPECT_EQ(shared_memory_limit(root), 7000);
  }

  TEST(MemoryLimits, IncludeThatOfTheIndices)
  {
    if (sizeof(dealii::types::global_dof_index) > 4)
      GTEST_SKIP() << "this deal.II has 64-bit indices";
    EXPECT_THAT(refusal("", {"Mesh/Initial refinement=15"}), HasSubstr("indices can hold"));
  }
} // namespace midside::test
