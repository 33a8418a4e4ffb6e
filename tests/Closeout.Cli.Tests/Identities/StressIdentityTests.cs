using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>What a sweep or a search reports of a default is what that default gives when it is run alone.</summary>
public class StressIdentityTests
{
    [Fact]
    public void ASweepsCase_IsTheWaterfallOfThatDefault() =>
        Trial.ForEach(trial =>
        {
            JsonNode waterfall = trial.Json(Commands.Waterfall).OwnWorst();
            JsonNode swept = trial.Json(Commands.Sweep).Case(trial.Model.Defaulters);

            Same.Number(waterfall.Number("strategyCost"), swept.Number("addOn"), "The add-on");
            Same.Number(waterfall.Number("stressLoss"), swept.Number("stressLoss"), "The stress loss");
            Same.Number(waterfall.Named("layers", "defaulterMargin").Number("available"), swept.Number("margin"), "The margin");
        });

    [Fact]
    public void ASweepInShards_MergesToTheWholeSweep() =>
        Trial.ForEach(trial =>
        {
            foreach ((int k, string sweep) in Commands.For(trial.Model).Intersect([Commands.Sweep, Commands.PlanSweep]).Index())
            {
                trial.Text($"{sweep} --shard 1/2 --out @shards-{k}");
                trial.Text($"{sweep} --shard 0/2 --out @shards-{k}");

                Assert.Equal(trial.Text($"{sweep} --format json"), trial.Text($"merge @shards-{k} --format json"));
            }
        });

    [Fact]
    public void APointOfASensitivity_IsTheRunWithThatValue() =>
        Trial.ForEach(trial =>
        {
            Market market = trial.Model.Market;
            JsonNode point = trial.Json(Commands.Sensitivity).Items("points")[^1];
            Market stormy = market with { VolatilityScale = point.Number("value") * market.VolatilityScale };

            JsonNode run = trial.Json(Commands.Run, trial.Model with { Market = stormy });

            foreach (JsonNode strategy in run.Items("strategies"))
            {
                JsonNode varied = point.Named("strategies", strategy.Text("name"));
                Assert.All(["marketCost", "allIn", "cashCost"], key =>
                    Same.Number(strategy.Number(key), varied.Number(key), key)
                );
            }
        });
}
