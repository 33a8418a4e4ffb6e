using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Closeout.Reports.Components;

/// <summary>Renders a component to text. Razor escapes every value, in HTML and in SVG alike.</summary>
internal static class Html
{
    public static string Render<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.All)] T>(
        params (string Name, object? Value)[] parameters
    )
        where T : IComponent
    {
        using ServiceProvider services = new ServiceCollection().BuildServiceProvider();
        using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var view = ParameterView.FromDictionary(parameters.ToDictionary(each => each.Name, each => each.Value));
        return renderer
            .Dispatcher.InvokeAsync(async () => (await renderer.RenderComponentAsync<T>(view)).ToHtmlString())
            .GetAwaiter()
            .GetResult();
    }
}
