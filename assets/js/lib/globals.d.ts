/** What other scripts put on the page. */

declare var Plotly: any;
declare var dash_clientside: { set_props?(id: string, properties: object): void; dsvm?: object } | undefined;
