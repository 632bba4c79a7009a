namespace HarvestNode.Tests.Field;

internal static class OwnThread
{
    /// <summary>Runs a blocking call beside the test, where a busy thread pool cannot hold it up.</summary>
    public static Task<T> Run<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(TimeSpan.FromMinutes(2));
}
