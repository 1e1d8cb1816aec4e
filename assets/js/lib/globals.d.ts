/** What other scripts put on the page. */

declare var Plotly: any;
declare var dash_clientside: { set_props?(id: string, properties: object): void; dsvm?: object } | undefined;

/** An element that Plotly has drawn in. */
interface PlotlyGraph extends HTMLDivElement {
  data?: any[];
  _fullLayout?: any;
  on(name: string, listener: (news: any) => void): void;
}
