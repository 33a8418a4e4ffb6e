namespace Closeout.Credit;

/// <summary>A firm, which may be on several exchanges but defaults once.</summary>
/// <param name="Index">Its row among the network's obligors.</param>
internal readonly record struct FirmId(int Index);
