using System;
using System.IO;
using System.Runtime.InteropServices;

/// <summary>Times JSON events on request, as ../rust/main.rs does: <c>timer FILE</c>.</summary>
internal static class Timer
{
    /// <summary>As Linux numbers it.</summary>
    private const int ThreadCpuClock = 3;

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int ClockGetTime(int clock, [Out] long[] time);

    private static long CpuNanoseconds()
    {
        var time = new long[2];
        if (ClockGetTime(ThreadCpuClock, time) != 0)
        {
            throw new NotSupportedException("There is no clock of the thread's CPU time.");
        }
        return time[0] * 1000000000 + time[1];
    }

    private static void Main(string[] arguments)
    {
        byte[] input = File.ReadAllBytes(arguments[0]);
        while (Console.ReadLine() != null)
        {
            long began = CpuNanoseconds();
            long events = 0;
            long ends = 0;
            foreach (Json.Event step in Json.Events(input))
            {
                events++;
                if (step.Type == Json.EventType.Token)
                {
                    ends += step.Token.End;
                }
            }
            Console.WriteLine((CpuNanoseconds() - began) + " " + events + " " + ends);
        }
    }
}
