namespace Closeout.Reports.Components;

/// <summary>A number on the what-if page, with a slider beside its text box.</summary>
/// <param name="Name">Its key in a request.</param>
/// <param name="Label">What it is.</param>
/// <param name="Hint">How to read it.</param>
/// <param name="Value">Its starting text; empty if the model has none.</param>
/// <param name="Low">The slider's least value. The box takes any that the model does.</param>
/// <param name="High">The slider's greatest value.</param>
/// <param name="Step">The slider's step.</param>
public sealed record Control(string Name, string Label, string Hint, string Value, string Low, string High, string Step);

/// <summary>Names on the what-if page, each with a box to tick.</summary>
/// <param name="Name">Its key in a request.</param>
/// <param name="Label">What it is.</param>
/// <param name="Hint">How to read it.</param>
/// <param name="Names">All that can be chosen.</param>
/// <param name="Ticked">Those that are at the start.</param>
public sealed record NameList(string Name, string Label, string Hint, string[] Names, string[] Ticked);
